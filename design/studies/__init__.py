"""One hinge, and the cantilever's PRBM. These make no parts."""
