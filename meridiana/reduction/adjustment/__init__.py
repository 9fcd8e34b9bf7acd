"""One least-squares adjustment for every pointing, whatever its method."""
