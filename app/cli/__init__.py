"""The `clockfall` command."""
