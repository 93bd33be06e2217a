"""Writes or reads an mbox file with Python's mailbox. Messages pass as JSON, a character a byte."""

import json
import mailbox
import sys

verb, path = sys.argv[1:]
box = mailbox.mbox(path)
if verb == "write":
    for text in json.load(sys.stdin):
        box.add(text.encode("latin-1"))
    result = None
else:
    result = [
        {
            "separator": message.get_from(),
            "subject": message["subject"],
            "text": box.get_bytes(key).decode("latin-1"),
        }
        for key, message in box.items()
    ]
box.close()
json.dump(result, sys.stdout)
