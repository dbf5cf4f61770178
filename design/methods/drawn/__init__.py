"""A network of bodies and flexures that the user has drawn."""
