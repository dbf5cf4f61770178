"""Two-pose synthesis by elastic similitude: a body on a beam, held by two joints."""
