"""What the tables say, whatever they are written as. May import `analysis`."""
