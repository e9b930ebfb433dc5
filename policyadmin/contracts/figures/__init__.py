"""What is worked out from a policy or a product to be shown, and is never recorded."""
