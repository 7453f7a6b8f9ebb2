"""How people travel without the scheme, and what that costs them."""
