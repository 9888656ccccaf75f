{% macro _write_parquet(relations, folder) %}
    {{ return(adapter.dispatch('write_parquet', 'creditmart')(relations, folder)) }}
{% endmacro %}

{% macro default__write_parquet(relations, folder) %}
    {# A partitioned COPY of no rows is the one way that SQL has to make a folder. #}
    {% do run_query(
        'copy (select 1 as a, 1 as b where false) to ' ~ creditmart.text(folder)
        ~ ' (format parquet, partition_by (a), overwrite_or_ignore)'
    ) %}
    {% for relation in relations %}
        {% do run_query(
            'copy ' ~ relation ~ ' to ' ~ creditmart.text(folder ~ '/' ~ relation.identifier ~ '.parquet')
            ~ ' (format parquet, use_tmp_file true)'
        ) %}
    {% endfor %}
{% endmacro %}
