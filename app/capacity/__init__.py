"""The Capacity Market auction: its routes, views, sheets, reports and demo."""
