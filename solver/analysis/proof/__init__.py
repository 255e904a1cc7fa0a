"""The certificate. It shares no code with the engines, and takes nothing from them but the plans."""
