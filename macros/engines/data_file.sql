{#
    A text file or workbook as a table of text, however it was saved this time. The plugin of profiles.yml reads it in
    place if it is plain, and else through a copy in which the columns under `numbers` and `date_columns` are respelt.
    In those under `categories`, the words in `missing` are no value.
#}
{% macro data_file(path, numbers=[], date_columns=[], categories=[], missing=[]) %}
    {% set request = tojson({
        'path': path, 'numbers': numbers, 'dates': date_columns, 'categories': categories, 'missing': missing, 'options': kwargs,
    }) %}
    {% if not creditmart._is_building() %}
        {{ return('read_csv(' ~ creditmart.text(path) ~ ', all_varchar = true)') }}
    {% endif %}
    {% set answer = fromjson(creditmart._open_data_file(request)) %}
    {% if answer.error %}
        {% do creditmart._refuse(answer.error) %}
    {% endif %}
    {% for note in answer.notes %}
        {% do log('Read ' ~ note ~ '.', info=true) %}
    {% endfor %}
    {{ return(answer.source) }}
{% endmacro %}


{% macro _open_data_file(request) %}
    {% if not creditmart._has_plugin() %}
        {% do creditmart._refuse(
            'data_file() needs DuckDB, with `plugins: [{module: creditmart.dbt_plugin}]` in the target of profiles.yml.'
            ~ ' On another engine, select from a table in portfolio.sql.'
        ) %}
    {% endif %}
    {{ return(creditmart._read('select creditmart_open(' ~ creditmart.text(request) ~ ') as answer')[0].answer) }}
{% endmacro %}
