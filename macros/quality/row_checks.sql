{# The checks that look at one row at a time, each as {check_name, subject, severity, fault, example}, the last two in SQL. #}
{% macro _row_checks(table, columns, row_label) %}
    {% set checks = [] %}
    {% for name, column in columns.items() if table.name != 'portfolio' or name not in ['_row_number', '_row_key'] %}
        {% do checks.append({
            'check_name': 'missing values', 'subject': name, 'severity': 'high' if name in table.required + table.key else 'low',
            'fault': creditmart._is_missing(column), 'example': row_label,
        }) %}
    {% endfor %}

    {% set on_values = [] %}
    {% for name, pattern in table.patterns.items() %}
        {% do on_values.append([name, 'pattern', 'not ' ~ creditmart._matches(creditmart._label(columns[name]), pattern)]) %}
    {% endfor %}
    {% for name, ends in table.ranges.items() %}
        {% set value = creditmart._ordered_value(columns[name]) %}
        {% do on_values.append([name, 'range', creditmart._is_beyond(value, ends, columns[name], table.place ~ ': ranges: ' ~ name)]) %}
    {% endfor %}
    {% for name in (table.ranges | list + table.never_falls) | unique(case_sensitive=true) if columns[name].kind == 'category' %}
        {% do on_values.append([name, 'not a number', creditmart._ordered_value(columns[name]) ~ ' is null']) %}
    {% endfor %}
    {% for name, values in table.allowed.items() %}
        {% set place = table.place ~ ': allowed: ' ~ name %}
        {% if not creditmart._is_list(values) or not values or none in values %}
            {% do creditmart._refuse(place ~ ' needs a list of values, such as [own, rent].') %}
        {% elif columns[name].type != 'boolean' and values | select('boolean') | list %}
            {% do creditmart._refuse(place ~ ' has a word that YAML reads as true or false, such as no. Put it in quotes.') %}
        {% endif %}
        {% set typed = creditmart._in_type_of(columns[name], values, place) %}
        {% set is_number = columns[name].kind == 'number' %}
        {% do on_values.append([
            name, 'allowed values',
            (creditmart._as_double(columns[name]) if is_number else creditmart._label(columns[name])) ~ ' not in ('
            ~ (creditmart._numbers if is_number else creditmart._texts)(typed) | join(', ') ~ ')',
        ]) %}
    {% endfor %}
    {% for name, check_name, fault in on_values %}
        {% do checks.append({
            'check_name': check_name, 'subject': name, 'severity': 'medium', 'example': creditmart._label(columns[name]),
            'fault': 'not ' ~ creditmart._is_missing(columns[name]) ~ ' and (' ~ fault ~ ')',
        }) %}
    {% endfor %}

    {% for name, condition in table.rules.items() %}
        {% do checks.append({
            'check_name': 'rule', 'subject': name | string, 'severity': 'medium', 'fault': 'not (' ~ condition ~ '\n)',
            'example': row_label,
        }) %}
    {% endfor %}
    {{ return(checks) }}
{% endmacro %}


{# NaN has become NULL by then. Blank text is missing too. #}
{% macro _is_missing(column) %}
    {% set name = creditmart.column(column.name) %}
    {{ return("(coalesce(trim(" ~ name ~ "), '') = '')" if column.type == 'varchar' else '(' ~ name ~ ' is null)') }}
{% endmacro %}


{# A column as something that can be compared by size. Text counts as the number that it spells. #}
{% macro _ordered_value(column) %}
    {% set name = creditmart.column(column.name) %}
    {% if column.kind == 'date' %}
        {{ return('cast(' ~ name ~ ' as date)') }}
    {% elif column.kind == 'number' %}
        {{ return(creditmart._as_double(column)) }}
    {% endif %}
    {{ return('nullif(try_cast(' ~ name ~ " as double), cast('nan' as double))") }}
{% endmacro %}


{% macro _is_beyond(value, ends, column, place) %}
    {% set is_date = column.kind == 'date' %}
    {% set advice = place ~ ' needs [lowest, highest] as ' ~ ('dates such as 2024-12-31' if is_date else 'numbers')
        ~ ', with null for an open end.' %}
    {% if not creditmart._is_list(ends) or ends | length != 2 or ends == [none, none] %}
        {% do creditmart._refuse(advice) %}
    {% endif %}
    {% set tests = [] %}
    {% for end, sign in zip(ends, ['<', '>']) if end is not none %}
        {% if not (modules.re.fullmatch('[0-9]{4}-[0-9]{2}-[0-9]{2}', end | string) if is_date else creditmart._is_number(end)) %}
            {% do creditmart._refuse(advice) %}
        {% endif %}
        {% do tests.append(value ~ ' ' ~ sign ~ ' ' ~ ("cast('" ~ end ~ "' as date)" if is_date else creditmart._number(end))) %}
    {% endfor %}
    {% if none not in ends and (ends[0] | string > ends[1] | string if is_date else ends[0] > ends[1]) %}
        {% do creditmart._refuse(advice) %}
    {% endif %}
    {{ return(tests | join(' or ')) }}
{% endmacro %}
