"""What questions about a game return. The wording is here, and the mathematics below."""
