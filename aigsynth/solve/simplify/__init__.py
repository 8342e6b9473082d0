"""Steps that settle outputs cheaply, before any search."""
