"""The public functions. Each joins the layers below it, which do not know one another."""
