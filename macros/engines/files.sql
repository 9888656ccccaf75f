{% macro _write_parquet(relations, folder) %}
    {{ return(adapter.dispatch('write_parquet', 'creditmart')(relations, folder)) }}
{% endmacro %}

{% macro default__write_parquet(relations, folder) %}
    {# With the plugin of profiles.yml, the files are written aside and take the old ones' place together. #}
    {% set staged = creditmart._has_plugin() and creditmart._read('select creditmart_stage(' ~ creditmart.text(folder) ~ ') as path')[0].path %}
    {% if not staged %}
        {# A partitioned COPY of no rows is the one way that SQL has to make a folder. #}
        {% do run_query(
            'copy (select 1 as a, 1 as b where false) to ' ~ creditmart.text(folder)
            ~ ' (format parquet, partition_by (a), overwrite_or_ignore)'
        ) %}
    {% endif %}
    {% for relation in relations %}
        {% do run_query(
            'copy ' ~ relation ~ ' to ' ~ creditmart.text((staged or folder) ~ '/' ~ relation.identifier ~ '.parquet')
            ~ ' (format parquet, use_tmp_file true)'
        ) %}
    {% endfor %}
    {% if staged %}
        {% do run_query('select creditmart_publish(' ~ creditmart.text(folder) ~ ')') %}
    {% endif %}
{% endmacro %}


{% macro _has_plugin() %}
    {{ return(creditmart._read("select 1 as found from duckdb_functions() where function_name = 'creditmart_open'") | length > 0) }}
{% endmacro %}
