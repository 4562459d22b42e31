"""An invented amplifier and a head pull-through test, as a lab would add its own."""
