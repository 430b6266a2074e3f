"""Questions about a store or a plan: scenarios, sensitivity and the reset list."""
