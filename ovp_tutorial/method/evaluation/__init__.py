"""What a policy earns out of sample."""
