"""What the commands that read a results folder share."""
