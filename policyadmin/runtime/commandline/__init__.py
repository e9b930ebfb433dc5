"""What the commands in `management/commands` share: a base class, arguments and output."""
