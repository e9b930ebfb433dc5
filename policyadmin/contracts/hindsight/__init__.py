"""What today's rules would have made of a policy that earlier rules ran. Nothing is recorded."""
