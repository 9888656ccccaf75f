{% macro _definition_lines(rules) %}
    {% set rows = [] %}
    {% for segment, own in creditmart._group(rules, 'segment').items() %}
        {% for feature, bins in creditmart._group(own, 'feature').items() %}
            {% do rows.append({'segment': segment, 'feature': feature, 'definition': creditmart._definition_line(bins)}) %}
        {% endfor %}
    {% endfor %}
    {{ return(rows) }}
{% endmacro %}


{# The line for bin_definitions.sql that gives exactly these bins of one feature. #}
{% macro _definition_line(rules) %}
    {% set by_kind = creditmart._group(rules, 'kind') %}
    {% set arguments = ['%r' | format(rules[0].feature)] %}
    {% set named = {} %}
    {% for rule in by_kind.get('group', []) + by_kind.get('rule', []) %}
        {% do named.update({rule.bin: fromjson(rule.matches)}) %}
    {% endfor %}
    {% if 'range' in by_kind %}
        {% set edges = creditmart._number_labels(by_kind.range[1:] | map(attribute='low')) %}
        {% do arguments.append('[' ~ edges | join(', ') ~ ']') %}
    {% else %}
        {% do arguments.append(named | string) %}
    {% endif %}
    {% set special = [] %}
    {% for rule in by_kind.get('special', []) %}
        {% do special.extend(fromjson(rule.matches)) %}
    {% endfor %}
    {% if special %}
        {% set codes = special | string if special[0] is string else '[' ~ creditmart._number_labels(special) | join(', ') ~ ']' %}
        {% do arguments.append('special=' ~ codes) %}
    {% endif %}
    {% set treated = [] %}
    {% for rule in by_kind.get('range', []) if rule.matches is not none %}
        {% set high = 1 if rule.high is none else rule.high | float %}
        {% set inside = creditmart._number_labels([high - [1, high | abs] | max if rule.low is none else rule.low])[0] %}
        {% for value in fromjson(rule.matches) %}
            {% do treated.append(("'missing'" if value is none else creditmart._number_labels([value])[0]) ~ ': ' ~ inside) %}
        {% endfor %}
    {% endfor %}
    {% do arguments.extend(['treat_as={' ~ treated | join(', ') ~ '}'] if treated else []) %}
    {% set macro_name = 'cuts' if 'range' in by_kind else 'rules' if 'rule' in by_kind else 'groups' %}
    {{ return('creditmart.' ~ macro_name ~ '(' ~ arguments | join(', ') ~ '),') }}
{% endmacro %}
