"""ShelfRipple: which product categories to put on which shelves."""
