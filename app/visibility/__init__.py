"""What each audience may see. REST, sockets, pages and downloads get all that they show from here.

Each view is a record that names its fields, so a new field stays private until someone adds it.
"""
