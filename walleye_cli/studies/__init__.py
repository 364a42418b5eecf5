"""One folder for each pipeline besides the annual one: its stages, model, findings and page."""
