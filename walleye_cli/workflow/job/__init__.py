"""What the commands that read a data folder share: the request, its pipeline, and the path through its stages."""
