-- A feature that is not listed gets automatic bins. The mart feature_stats has a line for each, to paste and edit.
{{ creditmart.bins([
    creditmart.cuts('days_past_due', [30, 60, 90]),
    creditmart.cuts('age', [30, 45, 60]),
    creditmart.cuts('months_since_arrears', [1, 3], special=[-1]),
    creditmart.groups('housing', {'owner': ['own', 'mortgage'], 'other': ['rent', 'parents']}),
    creditmart.rules('stress', {'stressed': 'utilisation_6m > 0.7 and worst_dpd_24m > 0', 'calm': 'true'}),
]) }}
