"""The parts of the page around the views: the header, the guide, the start page and their forms."""
