"""The thesis's own methods and studies. Numbers such as 4d are those of its equations."""
