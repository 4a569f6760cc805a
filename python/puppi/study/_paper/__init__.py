"""The paper remade on the toy detector, and its way of fitting the cuts."""
