"""What can be attached to a base plan. `contracts.rider` says what a rider is."""
