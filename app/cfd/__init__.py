"""The CfD allocation round: its routes, views, sheets, reports and demo."""
