"""What writes the generated pages and pictures of the manual."""
