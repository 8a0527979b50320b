"""Credit support, under the Rules' Schedule 2."""
