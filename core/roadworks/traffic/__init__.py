"""What a state of the network costs."""
