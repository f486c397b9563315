"""Supply chain PDEs as mixed-integer programs."""
