-- Each approved model, retired ones too, still has the values that it was approved with.
{{ creditmart._literal_rows({'model_id': 'text', 'fault': 'text'}, creditmart._broken_seals()) }}
