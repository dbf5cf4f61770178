"""The default method: size the flexures of a given four-bar."""
