{# A column's name, quoted so that any text is safe. #}
{% macro column(name) %}
    {{ return(adapter.dispatch('column', 'creditmart')(name | string)) }}
{% endmacro %}

{% macro default__column(name) %}
    {{ return('"' ~ name.replace('"', '""') ~ '"') }}
{% endmacro %}


{% macro _column_names(names) %}
    {% set quote, quoted = adapter.dispatch('column', 'creditmart'), [] %}
    {% for name in names %}
        {% do quoted.append(quote(name | string)) %}
    {% endfor %}
    {{ return(quoted) }}
{% endmacro %}


{# A text literal. #}
{% macro text(value) %}
    {{ return(creditmart._texts([value])[0]) }}
{% endmacro %}


{# Literals are made a list at a time, as a macro call costs more than the work. #}
{% macro _texts(values) %}
    {{ return(adapter.dispatch('texts', 'creditmart')(values | map('string') | list)) }}
{% endmacro %}

{# Line breaks are spelt out, so that indenting the SQL cannot change a value. #}
{% macro default__texts(values) %}
    {% set literals = [] %}
    {% for value in values %}
        {% set spelt = namespace(text="'" ~ value.replace("'", "''") ~ "'") %}
        {% for code in [0, 10, 11, 12, 13, 28, 29, 30, 133, 8232, 8233] if '%c' % code in value %}
            {% set spelt.text = spelt.text.replace('%c' % code, "' || chr(" ~ code ~ ") || '") %}
        {% endfor %}
        {% do literals.append(spelt.text) %}
    {% endfor %}
    {{ return(literals) }}
{% endmacro %}


{% macro _number(value) %}
    {{ return(creditmart._numbers([value])[0]) }}
{% endmacro %}


{# The exponent makes a literal a DOUBLE. Without one, 0.1 is a DECIMAL. #}
{% macro _numbers(values) %}
    {% set literals = [] %}
    {% for value in values %}
        {% set digits = value | float | string %}
        {% do literals.append(digits if 'e' in digits else digits ~ 'e0') %}
    {% endfor %}
    {{ return(literals) }}
{% endmacro %}


{# A query that gives these rows. `columns` maps each name to text, double, int or boolean. #}
{% macro _literal_rows(columns, rows) %}
    {% set lines = [] %}
    {% set doubles = columns.items() | selectattr(1, 'eq', 'double') | map(attribute=0) | list %}
    {% for row in rows %}
        {% set record = {} %}
        {% for name in columns if row.get(name) is not none %}
            {% do record.update({name: row[name] | float if name in doubles else row[name]}) %}
        {% endfor %}
        {% do lines.append(tojson(record)) %}
    {% endfor %}
    {{ return(adapter.dispatch('literal_rows', 'creditmart')(columns, lines)) }}
{% endmacro %}

{# As JSON, because a VALUES list of many thousand rows takes seconds to parse. #}
{% macro default__literal_rows(columns, lines) -%}
    select unnest(from_json('[
        {{ lines | join(',\n        ') | replace("'", "''") }}
    ]', '[{{ tojson(columns) }}]'), recursive := true)
{%- endmacro %}


{# SQL that the user wrote, refused where this engine would take it to mean something else. #}
{% macro _own_sql(sql) %}
    {{ return(adapter.dispatch('own_sql', 'creditmart')(sql)) }}
{% endmacro %}

{% macro default__own_sql(sql) %}
    {{ return(sql) }}
{% endmacro %}
