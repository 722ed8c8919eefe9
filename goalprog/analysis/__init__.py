"""Questions about a problem or an assignment. Each answer is facts, which `report` words."""
