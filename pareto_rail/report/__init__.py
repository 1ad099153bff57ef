"""What a run shows, as sentences and tables, and the one HTML file that holds them."""
