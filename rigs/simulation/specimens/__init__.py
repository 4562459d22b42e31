"""How each kind of specimen behaves. Loads come from the published tables; the shapes between are ours."""
