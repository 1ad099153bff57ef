"""What each of the editor's controls changes in a scenario. Nothing here draws or stores anything."""
