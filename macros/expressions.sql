{# Refuse SQL of the user's that reads one of the `forbidden` columns, and run it so that a fault shows with its place. #}
{% macro _check_expression(sql, features, forbidden, place) %}
    {% set words = creditmart._words(creditmart._own_sql(sql)) %}
    {% for name in forbidden + creditmart._working_columns(creditmart._columns(features)) if name | lower in words %}
        {% do creditmart._refuse(
            place ~ ' reads "' ~ name ~ '", which must not predict: the settings ignore it or give it another role.'
        ) %}
    {% endfor %}
    {% do creditmart._try_sql(sql, features ~ ' where false', place) %}
{% endmacro %}


{% macro _check_condition(sql, relation, forbidden, place) %}
    {% do creditmart._check_expression(sql, relation, forbidden, place) %}
    {% set probe = '(select (' ~ sql ~ '\n) as holds from ' ~ relation ~ ' where false) as probe' %}
    {% set type = creditmart._columns(probe).holds.type %}
    {# An aggregate gives a row where there are none. #}
    {% if type != 'boolean' or creditmart._read('select 1 as found from ' ~ probe) %}
        {% do creditmart._refuse(place ~ ' must be true or false for each row, such as `balance >= 0`.') %}
    {% endif %}
{% endmacro %}


{# The database quotes the faulty line, and with it the comment. #}
{% macro _try_sql(sql, source, place) %}
    {% do run_query('select\n/* ' ~ place | replace('*', '') ~ ' */ (' ~ sql ~ '\n) from ' ~ source) %}
{% endmacro %}


{# The names that SQL may read as columns, in lower case. #}
{% macro _words(sql) %}
    {% set words = [] %}
    {% for quoted, ticked, bare in modules.re.findall("--[^\n]*|'[^']*'|\"((?:[^\"]|\"\")*)\"|`([^`]*)`|(\\w+)\\b(?!\\s*[(])", sql) %}
        {% do words.append((quoted.replace('""', '"') or ticked or bare) | lower) %}
    {% endfor %}
    {{ return(words) }}
{% endmacro %}
