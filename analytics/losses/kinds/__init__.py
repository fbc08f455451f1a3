"""One file per kind of opportunity. `opportunities.KINDS` lists them."""
