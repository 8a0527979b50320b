"""All input and output. Nothing here is a released Python interface."""
