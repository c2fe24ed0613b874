"""Problems as users state them, reduced to independent conditions; and how far f misses them."""
