"""Prequalification: its routes, views, sheets and demo."""
