"""Is this lake losing more walleye biomass to harvest than it grows?"""

__version__ = "1.3.0"
