"""How well a fit describes its sample, and how sure its figures are."""
