"""What a policy does between issue and claim. Each module holds a topic's consequences beside the
rules that produce them."""
