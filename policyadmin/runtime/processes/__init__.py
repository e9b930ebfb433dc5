"""The web server, the workers and the scheduler: starting them, and keeping them alive."""
