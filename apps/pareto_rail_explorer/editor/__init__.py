"""The scenario editor. `edits` works out changes, `sheets` draws them, and `requests` joins the two."""
