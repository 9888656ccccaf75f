{# The steps of the funnel, in order. docs/selection.md explains each. #}
{% macro _selection_steps() %}
    {{ return([
        'type', 'forced out', 'leakage', 'missing values', 'constant', 'tests', 'information value', 'suspicious',
        'correlation', 'cluster', 'collinearity', 'separation', 'sign', 'regression', 'cap',
    ]) }}
{% endmacro %}
