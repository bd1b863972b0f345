"""The symbols and the true quantities that the scripts of all chapters share."""
