"""The REST routes and the websocket stream."""
