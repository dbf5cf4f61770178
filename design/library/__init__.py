"""Materials, processes and fasteners, with their data. Nothing here knows any mechanics."""
