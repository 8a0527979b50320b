"""A CfD allocation round, from applications to notifications."""
