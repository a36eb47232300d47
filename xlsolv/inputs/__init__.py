"""What a user's table means, whether it comes from a range, a file or a pandas object."""
