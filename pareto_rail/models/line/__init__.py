"""What the models of a single line share: stations in a row, demand tables, and plans with loads."""
