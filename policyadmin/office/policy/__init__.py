"""Finding a policy, and its page."""
