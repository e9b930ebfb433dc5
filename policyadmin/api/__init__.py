"""The REST API. `resources` holds the routes and their shapes; the rest is what they share."""
