"""From a sketch of where the flexures go to a layout with their sizes and the bodies round them."""
