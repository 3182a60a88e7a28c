"""Running chapters with papermill, and building the site."""
