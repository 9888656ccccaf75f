{#
    Your own bins. A feature that is not listed gets automatic ones, and `creditmart bins FEATURE` prints a line
    that you can paste into the list below and edit. For example:

    creditmart.cuts('age', [25, 35, 55]),
    creditmart.cuts('months_since_arrears', [3, 12], special=[-1]),
    creditmart.groups('housing', {'owner': ['own', 'mortgage'], 'other': ['rent', 'parents']}),
    creditmart.rules('stress', {'stressed': 'utilisation > 0.9 and max_dpd > 0', 'calm': 'true'}),
#}
{{ creditmart.bins([
]) }}
